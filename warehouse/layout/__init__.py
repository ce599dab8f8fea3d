"""What the report and the calculator share: their wording, and the frame of an HTML page."""
