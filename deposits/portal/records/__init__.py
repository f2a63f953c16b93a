"""The pages that show and change the DOIs of a member."""
