"""What is left out of compilation changes no result, and leaves nothing behind."""

import gc
import subprocess
import sys

import numba
import pytest

from contigua._arrays.compiled import inlined, kernel

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="Nothing is compiled.")


def test_kernels_work_if_numba_drops_its_private_options():
    script = (
        "from numba.core import cpu\n"
        "for owner in cpu.CPUTargetOptions.__mro__:\n"
        "    if '_nrt' in vars(owner): del owner._nrt\n"
        "from contigua._arrays import compiled, compiler\n"
        "assert '_nrt' not in compiler.KERNEL_OPTIONS\n"
        "print(compiled.kernel(lambda x: x + 1)(1))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "2\n"


def test_a_routine_gets_machine_code_only_within_the_kernels_that_call_it():
    double = inlined(lambda x: 2 * x)
    assert (kernel(lambda x: double(x) + 1)(3), kernel(lambda x: double(x) - 1)(3)) == (7, 5)
    (compiled,) = double.dispatcher.overloads.values()
    assert not compiled.library.get_pointer_to_function(compiled.fndesc.mangled_name)


@pytest.mark.parametrize("collecting", [True, False])
def test_the_garbage_collector_is_left_as_it_was_even_if_compilation_fails(collecting):
    sound, unsound = (lambda x: x + 1), (lambda x: x.no_such_field)
    sound.__module__ = unsound.__module__ = "contigua.anywhere"
    gc.enable() if collecting else gc.disable()
    try:
        assert kernel(sound)(1) == 2
        assert gc.isenabled() == collecting
        with pytest.raises(numba.TypingError):
            kernel(unsound)(1)
        assert gc.isenabled() == collecting
    finally:
        gc.enable()
