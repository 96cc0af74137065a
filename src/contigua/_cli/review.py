"""`contigua review`."""

from contigua._api.evaluation import review
from contigua._base.wording import counted
from contigua._cli import inputs
from contigua._cli.library_flags import ReviewFlags, options_from
from contigua._cli.own_flags import CommonFlags, PlanOutputFlags, Source
from contigua._cli.region_files import RegionFiles
from contigua._cli.repeating import command_line
from contigua._cli.summary import json_facts, say_regions
from contigua._cli.terminal import say, say_json, say_written


def run_review(
    source: Source, labels: str, flags: ReviewFlags, outputs: PlanOutputFlags, common: CommonFlags
) -> None:
    files = RegionFiles(outputs)
    read = inputs.input_files(source, flags, labels, outputs.against)
    written = files.check_names(read, common.overwrite)
    frame = inputs.load(source, flags.id)
    options = options_from(flags, frame)
    files.check_data(frame, flags.id, options.get("weights", flags.weights))
    result = review(frame, labels, against=outputs.against, **options)
    command = command_line("review", source, flags, outputs, extra=["--labels", labels])
    files.write(result, command)

    if common.json:
        say_json(json_facts(result, command), written)
        return
    say_regions(result)
    problems = result.problems
    say(f"\n{counted(len(problems), 'problem')}:" if problems else "\nNo problems.")
    for problem in problems:
        say(f"- {problem}")
    say_written(written)
