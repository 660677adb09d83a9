package ecal.api.internal.registration;

/** One sample on the wire: an entity is there, or has gone. */
public record Announcement(Registration registration, boolean present) {}
