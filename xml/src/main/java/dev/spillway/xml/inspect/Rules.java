package dev.spillway.xml.inspect;

import dev.spillway.xml.decode.Encoding;
import dev.spillway.xml.option.XmlLimits;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link Inspector} holds XML against.
 *
 * @param encoding what the text was decoded from; null if it never was bytes
 * @param externalEntities whether external general entities will be read
 */
public record Rules(
    @Nullable Encoding encoding, XmlLimits limits, boolean externalEntities, Verdicts verdicts) {}
