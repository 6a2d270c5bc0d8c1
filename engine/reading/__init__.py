"""From the files that engineers keep to typed inputs."""
