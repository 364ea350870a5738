"""What the distribution families and the transforms share."""
