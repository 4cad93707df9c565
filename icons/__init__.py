"""SVG icons drawn for Dropscope. `currentColor` takes the theme's colour."""
