"""From a command to a report. Imports go one way: cli, sweep, run, render."""
