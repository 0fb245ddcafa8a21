"""What people look at: charts, reports and the desktop. Nothing here reads or writes layers."""
