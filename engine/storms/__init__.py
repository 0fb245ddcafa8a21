"""Design storms: depths by duration, and their patterns in time."""
