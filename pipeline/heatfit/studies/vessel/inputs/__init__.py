"""From a study file and its logs to each run's signals and the rig that it ran on."""
