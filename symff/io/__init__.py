"""Reading and writing: numbers as text, model files and saved results."""
