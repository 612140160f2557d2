"""The form-factor equations."""
