"""Any of the problems under imprecise inputs."""
