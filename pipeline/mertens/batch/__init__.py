"""From a config to files: the plan, the scheduler and the places where tasks run."""
