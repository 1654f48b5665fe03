package dev.spillway.common.message;

import dev.spillway.common.row.AttributeType;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The types that a category's attributes have in the database, for workers, which cannot ask it.
 *
 * @param types by the name of the set, or the empty string, and that of the attribute
 */
public record CategoryTypes(Map<List<String>, AttributeType> types) {
  private static final int TYPE = 34;

  public Optional<AttributeType> of(String set, String attribute) {
    return Optional.ofNullable(types.get(List.of(set, attribute)));
  }

  public Bytes toBytes() {
    return Bytes.of(
        MessageFormat.writeType(TYPE, new WireWriter(256))
            .list(
                types.entrySet(),
                (entry, to) ->
                    to.text(entry.getKey().get(0))
                        .text(entry.getKey().get(1))
                        .text(entry.getValue().name()))
            .toArray());
  }

  public static CategoryTypes read(Bytes bytes) {
    Map<List<String>, AttributeType> types = new LinkedHashMap<>();
    MessageFormat.expect(TYPE, bytes)
        .list(in -> Map.entry(List.of(in.text(), in.text()), in.constant(AttributeType.class)))
        .forEach(entry -> types.put(entry.getKey(), entry.getValue()));
    return new CategoryTypes(types);
  }
}
