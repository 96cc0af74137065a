"""`contigua qgis`."""

from pathlib import Path

from contigua._base.errors import InputError
from contigua._base.notices import gathered
from contigua._cli.own_flags import CommonFlags
from contigua._cli.qgis.packing import PLUGIN, plugin_files, zipped
from contigua._cli.qgis.profiles import install, usual_profiles
from contigua._cli.terminal import say, say_json, say_written
from contigua._files.writing.destinations import check_destinations, require_format
from contigua._files.writing.drafts import write_bytes


def run_qgis(profile: Path | None, archive: Path | None, common: CommonFlags) -> None:
    written, profiles = [], [profile] if profile else [] if archive else usual_profiles()
    if archive:
        require_format(archive, (".zip",), "the plugin")
        check_destinations([archive], overwrite=common.overwrite)
    if profile and profile.is_file():
        raise InputError(
            f"{profile} is a file. Name the folder that QGIS opens with Settings > User Profiles > "
            "Open Active Profile Folder."
        )
    files = plugin_files()
    if archive:
        write_bytes(archive, zipped({f"{PLUGIN}/{name}": data for name, data in files.items()}))
        written.append(archive)
    written += [install(files, folder) for folder in profiles]

    if common.json:
        say_json({"notices": gathered()}, written)
        return
    say_written(written)
    if archive:
        say("In QGIS, choose Plugins > Manage and Install Plugins > Install from ZIP.")
    if profiles:
        say("Start QGIS, or restart it. The tools are in the Processing Toolbox, under Contigua.")
