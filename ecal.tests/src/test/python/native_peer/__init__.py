"""A native eCAL process that the Java class NativePeer drives over stdin and stdout."""
