"""From a class list to marks and feedback. Its public face is the commands, not these modules."""
