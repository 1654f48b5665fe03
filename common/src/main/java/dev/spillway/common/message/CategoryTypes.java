package dev.spillway.common.message;

import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Origin;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What the database knows of a category's attributes, for planners. Each is known by the path of
 * its set, or the empty string, and its own name.
 *
 * @param origins those of the attributes that inference has filled
 */
public record CategoryTypes(
    Map<List<String>, AttributeType> types, Map<List<String>, Origin> origins) {
  public static final CategoryTypes NONE = new CategoryTypes(Map.of(), Map.of());

  private static final int TYPE = 34;

  public Optional<AttributeType> of(String set, String attribute) {
    return Optional.ofNullable(types.get(List.of(set, attribute)));
  }

  public Bytes toBytes() {
    return Bytes.of(
        MessageFormat.writeType(TYPE, new WireWriter(256))
            .list(
                types.entrySet(),
                (entry, to) -> writeName(entry.getKey(), to).text(entry.getValue().name()))
            .list(
                origins.entrySet(),
                (entry, to) -> entry.getValue().writeTo(writeName(entry.getKey(), to)))
            .toArray());
  }

  public static CategoryTypes read(Bytes bytes) {
    CategoryTypes read = new CategoryTypes(new LinkedHashMap<>(), new LinkedHashMap<>());
    WireReader message = MessageFormat.expect(TYPE, bytes);
    message
        .list(in -> Map.entry(List.of(in.text(), in.text()), in.constant(AttributeType.class)))
        .forEach(entry -> read.types.put(entry.getKey(), entry.getValue()));
    if (message.format() > 1) {
      message
          .list(in -> Map.entry(List.of(in.text(), in.text()), Origin.read(in)))
          .forEach(entry -> read.origins.put(entry.getKey(), entry.getValue()));
    }
    return read;
  }

  private static WireWriter writeName(List<String> name, WireWriter out) {
    return out.text(name.get(0)).text(name.get(1));
  }
}
