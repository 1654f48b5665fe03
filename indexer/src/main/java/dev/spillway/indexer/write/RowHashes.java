package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Touches;
import dev.spillway.indexer.stamp.Mention;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the hashes of one collection's rows, for one transaction. */
final class RowHashes {
  private final Writing writing;
  private final Map<String, Category> categories;
  private final MessageDigest digest = BlobRef.digest();

  /** For each kind, a hash of all besides a row that decides what the row does; or no bytes. */
  private final IdentityHashMap<RecordKind, byte[]> salts = new IdentityHashMap<>();

  /** Must be made before any row is compared with what is stored; see {@link Touches}. */
  RowHashes(Writing writing, Map<String, Category> categories, List<Row> rows) {
    this.writing = writing;
    this.categories = categories;
    Map<RecordKind, byte[]> ofEqualKinds = new HashMap<>();
    for (Row row : rows) {
      salts.computeIfAbsent(row.kind(), kind -> ofEqualKinds.computeIfAbsent(kind, this::salt));
    }
  }

  /** Whether any of the rows has a hash. */
  boolean areAny() {
    return salts.values().stream().anyMatch(salt -> salt.length > 0);
  }

  Mention.@Nullable Hash of(Row row) {
    byte[] salt = requireNonNull(salts.get(row.kind()));
    if (salt.length == 0) {
      return null;
    }
    digest.update(salt);
    row.addTo(digest);
    ByteBuffer hash = ByteBuffer.wrap(digest.digest());
    return new Mention.Hash(hash.getLong(), hash.getLong());
  }

  private byte[] salt(RecordKind kind) {
    if (!writing.hashes(kind)) {
      return new byte[0];
    }
    List<Category> tables =
        Stream.concat(Stream.of(kind), kind.bareGroups().stream())
            .map(each -> requireNonNull(categories.get(each.category())))
            .toList();
    WireWriter out = new WireWriter(512);
    kind.writeTo(out);
    out.number(writing.job().folderId()).text(writing.job().ref().rules().frame());
    out.text(
        Touches.state(writing.handle(), tables, kind.collection())
            .orElseThrow(Needs.CategoryTooNarrow::new));
    return digest.digest(out.toArray());
  }
}
