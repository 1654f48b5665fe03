package dev.spillway.indexer.stamp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.blob.BlobRef;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The fields that one kind of record sets.
 *
 * @param id a hash of them, by which nodes refer to it
 * @param givers the categories whose share of ExtendedData is among them. Only a node of release
 *     0.1.0 can have several.
 */
public record FieldSet(long id, Set<String> fields, List<String> givers) {
  static FieldSet of(Set<String> fields) {
    byte[] hash = BlobRef.digest().digest(String.join("\0", new TreeSet<>(fields)).getBytes(UTF_8));
    return new FieldSet(
        ByteBuffer.wrap(hash).getLong(),
        Set.copyOf(fields),
        fields.stream().flatMap(field -> Fields.giverOf(field).stream()).toList());
  }
}
