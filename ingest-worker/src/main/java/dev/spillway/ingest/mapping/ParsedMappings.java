package dev.spillway.ingest.mapping;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Reads mappings' texts, and keeps the last few, since many jobs share one. Several threads may
 * share it.
 */
public final class ParsedMappings {
  private static final int KEPT = 32;

  private final Map<MappingText, Mapping> kept = new ConcurrentHashMap<>();

  /** Reads the mapping of a job. */
  public Mapping read(MappingText text) {
    return read("the job's mapping", text);
  }

  /** Reads a mapping, whose faults are said to be in {@code name}. */
  public Mapping read(String name, MappingText text) {
    Mapping known = kept.get(text);
    return known != null ? known : keep(MappingReader.parse(name, text));
  }

  public Mapping keep(Mapping mapping) {
    if (kept.size() > KEPT) {
      kept.clear();
    }
    kept.put(mapping.asText(), mapping);
    return mapping;
  }
}
