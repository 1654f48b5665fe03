package dev.spillway.ingest.mapping;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.validate.Schemas;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import javax.xml.validation.Schema;

/**
 * A schema, with the bytes of every file that it was compiled from, so that a worker compiles the
 * same one and opens no file for it.
 */
record PackedSchema(Schema schema, Bytes files) {
  private static final int LARGEST = 64 << 20;

  /** Stands for the reference to the schema's first file. */
  private static final String FIRST = "";

  private record Part(String reference, String location, Bytes content) {
    EntityResolver.Resolved open() {
      return new EntityResolver.Resolved(
          URI.create(location), new ByteArrayInputStream(content.toArray()));
    }
  }

  static PackedSchema pack(Path file, EntityResolver catalogs) {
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
      ByteArrayOutputStream packed = new ByteArrayOutputStream();
      try (OutputStream out = new DeflaterOutputStream(packed)) {
        out.write(plain.array(), 0, plain.size());
      }
      return new PackedSchema(schema, Bytes.of(packed.toByteArray()));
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
    try (InputStream plain = new InflaterInputStream(new ByteArrayInputStream(files.toArray()))) {
      Map<String, Part> parts = new HashMap<>();
      new WireReader(plain.readNBytes(LARGEST))
          .list(in -> new Part(in.text(), in.text(), in.bytes()))
          .forEach(part -> parts.put(part.reference(), part));
      return new PackedSchema(
          Schemas.compile(
              Optional.ofNullable(parts.get(FIRST))
                  .orElseThrow(() -> new IOException("it has no file"))
                  .open(),
              (publicId, systemId, base) ->
                  Optional.ofNullable(parts.get(base + " " + systemId)).map(Part::open)),
          files);
    } catch (IOException e) {
      throw SchemaFiles.failure(name, e);
    }
  }
}
