"""Files of running text with markup around it. Each reader gives only what a person would read."""
