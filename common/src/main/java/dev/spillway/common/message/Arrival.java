package dev.spillway.common.message;

/**
 * What must be known of a message on the ingest topic before any worker reads it.
 *
 * @param source names what it loads, or else the message itself
 * @param eventId the same each time that a store sends one event; empty if that cannot be told
 */
public record Arrival(Kind kind, String source, String eventId) {
  /** Who starts the message's job. */
  public enum Kind {
    /** The workers do, at once. */
    REQUEST,
    /**
     * A store's event about a new object. An indexer does, since only the database knows whether
     * the event has come before.
     */
    NEW_OBJECT,
    /** Any other event of a store, which has no job. */
    OTHER_EVENT
  }
}
