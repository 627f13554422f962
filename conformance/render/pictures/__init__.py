"""SVG for both the HTML and the PDF. Shape and weight carry the meaning; colour only repeats it."""
