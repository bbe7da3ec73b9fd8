"""`demolib book`: the executed course as a static site."""
