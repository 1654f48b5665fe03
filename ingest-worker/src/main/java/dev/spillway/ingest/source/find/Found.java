package dev.spillway.ingest.source.find;

import dev.spillway.ingest.source.Locations;

/**
 * A file that a location stands for.
 *
 * @param location finds it again from anywhere
 * @param name what messages call it
 * @param version changes when the file does; empty if it was named and has not been looked at
 */
public record Found(String location, String name, String version) {
  /** Whether it can be seen before it is complete. */
  public boolean mayGrow() {
    return !Locations.isRemote(location) || location.startsWith("sftp:");
  }
}
