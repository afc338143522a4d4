"""What every app shares: errors, the API's conventions, the server and the base of commands."""
