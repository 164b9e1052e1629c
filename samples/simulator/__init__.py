"""A simulated RS-485 bus: frames, their timing on the wire, and what adapters make of it."""
