"""Faults that need a process of their own."""

import multiprocessing
import resource
import signal
import warnings


def in_processes(*functions):
    """Run functions at the same moment, each in a forked process. Returns their exit codes."""
    context = multiprocessing.get_context("fork")
    barrier = context.Barrier(len(functions))

    def run(function):
        barrier.wait()
        function()

    processes = [context.Process(target=run, args=(function,)) for function in functions]
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # Other tests leave idle threads.
        for process in processes:
            process.start()
    for process in processes:
        process.join(60)
        process.kill()
    return [process.exitcode for process in processes]


def limit_file_size(size, fatal=False):
    """Make this process's writes fail past a size, as on a full disk, or kill it in the middle of one."""
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL if fatal else signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
