"""Learning the job: drills, and the replay of any day."""
