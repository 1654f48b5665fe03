package dev.spillway.ingest.mapping;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.Deflated;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.validate.Schemas;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.xml.validation.Schema;

/**
 * A schema, with the bytes of every file that it was compiled from, so that a worker compiles the
 * same one and opens no file for it.
 */
public record PackedSchema(Schema schema, Bytes files) {
  private static final int LARGEST = 64 << 20;

  /** Stands for the reference to the schema's first file. */
  private static final String FIRST = "";

  private record Part(String reference, String location, Bytes content) {
    EntityResolver.Resolved open() {
      return new EntityResolver.Resolved(
          URI.create(location), new ByteArrayInputStream(content.toArray()));
    }
  }

  /** The first file of a packed schema, and what finds the others. */
  public record Unpacked(EntityResolver.Resolved first, EntityResolver others) {}

  public static PackedSchema pack(Path file, EntityResolver catalogs) {
    EntityResolver real = catalogs.orElse(Schemas.beside(file));
    List<Part> parts = new ArrayList<>();
    try {
      parts.add(new Part(FIRST, file.toUri().toString(), Bytes.of(Files.readAllBytes(file))));
      Schema schema =
          Schemas.compile(
              parts.get(0).open(),
              (publicId, systemId, base) -> {
                Optional<EntityResolver.Resolved> found = real.resolve(publicId, systemId, base);
                if (found.isEmpty()) {
                  return found;
                }
                try (InputStream content = found.get().content()) {
                  Part part =
                      new Part(
                          base + " " + systemId,
                          found.get().location().toString(),
                          Bytes.of(content.readAllBytes()));
                  parts.add(part);
                  return Optional.of(part.open());
                }
              });
      WireWriter plain =
          new WireWriter(4096)
              .list(
                  parts,
                  (part, out) ->
                      out.text(part.reference())
                          .text(part.location())
                          .value(part.content().toArray()));
      return new PackedSchema(schema, Deflated.pack(plain));
    } catch (IOException e) {
      throw SchemaFiles.failure(file.toString(), e);
    }
  }

  static PackedSchema unpack(String name, Bytes files) {
    if (files.length() == 0) {
      throw Failure.usage(
          "the schema "
              + name
              + " did not come with the mapping\nRegister the mapping with spillway mappings add, or name its file with --mapping.");
    }
    try {
      Unpacked all = open(files);
      return new PackedSchema(Schemas.compile(all.first(), all.others()), files);
    } catch (IOException e) {
      throw SchemaFiles.failure(name, e);
    }
  }

  public static Unpacked open(Bytes files) throws IOException {
    Map<String, Part> parts = new HashMap<>();
    try {
      new WireReader(Deflated.unpack(files, LARGEST).toArray())
          .list(in -> new Part(in.text(), in.text(), in.bytes()))
          .forEach(part -> parts.put(part.reference(), part));
    } catch (UnreadableMessage e) {
      throw new IOException(e.getMessage(), e);
    }
    return new Unpacked(
        Optional.ofNullable(parts.get(FIRST))
            .orElseThrow(() -> new IOException("it has no file"))
            .open(),
        (publicId, systemId, base) ->
            Optional.ofNullable(parts.get(base + " " + systemId)).map(Part::open));
  }
}
