package dev.spillway.xml.option;

import dev.spillway.common.api.Internal;
import java.nio.charset.Charset;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How the records of a source are read.
 *
 * @param encoding outranks the XML declaration, but not a byte-order mark
 * @param externalEntities whether external general entities are read through the resolver
 */
@Internal
public record ReadOptions(
    @Nullable Charset encoding,
    Set<Repair> repairs,
    XmlLimits limits,
    EntityResolver resolver,
    boolean externalEntities,
    TempFiles tempFiles) {

  /** No repairs, the default limits, and no other file read. */
  public static ReadOptions strict(TempFiles tempFiles) {
    return new ReadOptions(
        null, Set.of(), XmlLimits.DEFAULT, EntityResolver.NONE, false, tempFiles);
  }
}
