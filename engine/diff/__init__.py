"""What changed between two standards, and which checks each change reaches."""
