"""What comes from a learning platform and goes back to it: rosters, zips and worksheets."""
