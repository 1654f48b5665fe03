package dev.spillway.ingest.mapping.path;

import java.util.List;

/**
 * One step of a path.
 *
 * @param anyDepth whether {@code //} comes before it
 * @param attribute whether it is {@code @name}, which only a last step can be
 */
public record Step(
    boolean anyDepth, boolean attribute, NameTest name, List<Condition> conditions) {}
