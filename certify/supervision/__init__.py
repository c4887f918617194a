"""Work in a process that can be killed, so that limits hold.

Start at `supervisor.py`. A job knows only its `link.py`. `running.py` chooses where it runs, on the
processes of `workers.py`, and `signals.py` hears Ctrl-C. `rescue.py` saves what a search had found
when its worker was killed. `pools/` run many jobs at once.
"""
