"""What drives the equation. Each kind of driver is a subclass of ``base.Driver``."""
