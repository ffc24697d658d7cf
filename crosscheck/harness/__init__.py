"""What the cross-check's tests share."""
