"""Runs `fairfeed` commands, each in a process forked from this one, which saves loading the program every time.

A request is a line of JSON with the arguments. The answer is one with the exit status and the two outputs.
"""

import json
import multiprocessing
import os
import sys
from tempfile import TemporaryFile

import django
from django.core import checks

from fairfeed_web import cli


def run(arguments, outputs):
    for descriptor, file in enumerate(outputs, 1):
        os.dup2(file.fileno(), descriptor)
    sys.argv[1:] = arguments
    cli.main()


if __name__ == "__main__":
    django.setup()
    checks.run_checks()  # they import the rest
    for line in sys.stdin:
        with TemporaryFile("w+") as stdout, TemporaryFile("w+") as stderr:
            command = multiprocessing.get_context("fork").Process(
                target=run, args=(json.loads(line), (stdout, stderr))
            )
            command.start()
            command.join()
            stdout.seek(0)
            stderr.seek(0)
            print(json.dumps([command.exitcode, stdout.read(), stderr.read()]), flush=True)
