package dev.spillway.xml.split;

import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.fault.Place;
import java.util.Map;

/**
 * An element that is open around a record.
 *
 * @param namespaces the URI of each prefix in scope inside it
 * @param preservesSpace whether {@code xml:space="preserve"} holds inside it
 */
public record Ancestor(
    ElementName name, Map<String, String> namespaces, boolean preservesSpace, Place place) {}
