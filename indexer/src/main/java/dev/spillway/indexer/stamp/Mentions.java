package dev.spillway.indexer.stamp;

import static java.util.Objects.requireNonNull;

import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.database.JdbiSetup;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * The table of {@link Mention}s, inside one transaction. A record that changes nothing must still
 * turn older records away and keep its node from a sync. A new stamp in the node's row would cost a
 * new row and its index entries; a mention costs about five bytes.
 *
 * <p>A row of the table has some mentions of a block of 64 ids. Writers add rows, so that none
 * waits for another, and merge those of a block once they are many.
 */
public final class Mentions {
  /** A run of ids, with the packed mentions of their blocks. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Range(long first, long last, byte[] mentions, byte[] beside) {
    public int size() {
      return (int) (last - first + 1);
    }

    void forEach(Consumer<Mention> taker) {
      Mention.unpack(mentions, node -> node >= first && node <= last, taker);
    }

    /** Those of each id. */
    public List<NodeMentions> byNode() {
      List<NodeMentions> all = Stream.generate(NodeMentions::new).limit(size()).toList();
      forEach(mention -> all.get((int) (mention.node() - first)).add(mention));
      return all;
    }
  }

  private static final int BLOCK_BITS = 6;
  private static final int MOST_ROWS = 12;

  /** For so many ids, the mentions are in memory at once. */
  private static final int IDS_AT_ONCE = 8192;

  private final Handle handle;

  /** The blocks that were seen to have too many rows. */
  private final Set<Long> crowded = new HashSet<>();

  /** Those that have been added and not yet stored. */
  private final List<Mention> added = new ArrayList<>();

  public Mentions(Handle handle) {
    this.handle = handle;
  }

  /** Returns those of some nodes, with an entry for each. */
  public Map<Long, NodeMentions> of(Collection<Long> nodes) {
    Map<Long, NodeMentions> found = new HashMap<>(2 * nodes.size());
    Set<Long> blocks = new HashSet<>();
    for (Long node : nodes) {
      found.put(node, new NodeMentions());
      blocks.add(node >> BLOCK_BITS);
    }
    if (!nodes.isEmpty()) {
      // One row for each block, in binary, costs a fraction of one for each of the table's in hex.
      JdbiSetup.inBinary(
              handle.select(
                  "select block, count(*), string_agg(entries, '') from spillway.mention where block = any(?) group by block",
                  new Ids(blocks)))
          .reduceResultSet(
              found,
              (all, row, context) -> {
                if (row.getLong(2) >= MOST_ROWS) {
                  crowded.add(row.getLong(1));
                }
                Mention.unpack(
                    row.getBytes(3),
                    all::containsKey,
                    mention -> requireNonNull(all.get(mention.node())).add(mention));
                return all;
              });
    }
    added.stream()
        .filter(mention -> found.containsKey(mention.node()))
        .forEach(mention -> requireNonNull(found.get(mention.node())).add(mention));
    return found;
  }

  /** Adds a mention of a node that no other transaction can write. {@link #store} must follow. */
  public void add(Mention mention) {
    added.add(mention);
  }

  /** Forgets those that have not been stored, since their writes have been undone. */
  public void discard() {
    added.clear();
  }

  /**
   * Stores those that have been added.
   *
   * @param syncs gives the orders of the unfinished jobs that may sync
   */
  public void store(Supplier<NavigableSet<Long>> syncs) {
    if (added.isEmpty()) {
      return;
    }
    Map<Long, List<Mention>> blocks = new TreeMap<>();
    Consumer<Mention> sorter =
        mention ->
            blocks
                .computeIfAbsent(mention.node() >> BLOCK_BITS, block -> new ArrayList<>())
                .add(mention);
    added.forEach(sorter);
    added.clear();
    crowded.retainAll(blocks.keySet());
    if (!crowded.isEmpty()) {
      takeNeeded(crowded, syncs.get()).forEach(sorter);
      crowded.clear();
    }
    BinaryCopy.into(
        handle,
        "spillway.mention",
        List.of("block", "entries"),
        copy -> blocks.forEach((block, some) -> copy.row().bigint(block).text(Mention.pack(some))));
  }

  /**
   * Finds the ids in a collection's ranges for whose newest mention a test holds, which may be
   * {@link Stamp#NONE}. Returns a table like {@code id_range}, which has them until the next call.
   */
  public String rangesWhere(String collection, Predicate<Stamp> test) {
    handle.execute(
        "create temporary table if not exists picked (collection text collate \"C\", first_id bigint, last_id bigint) on commit drop; delete from pg_temp.picked");
    List<Long> firsts = new ArrayList<>();
    List<Long> lasts = new ArrayList<>();
    Runnable store =
        () -> {
          handle.execute(
              "insert into pg_temp.picked select ?, * from unnest(?, ?)",
              collection,
              new Ids(firsts),
              new Ids(lasts));
          firsts.clear();
          lasts.clear();
        };
    inRanges(
        collection,
        (first, newest) -> {
          for (int start = 0, end = 0; start < newest.length; start = ++end) {
            while (end < newest.length && test.test(newest[end])) {
              end++;
            }
            if (end > start) {
              firsts.add(first + start);
              lasts.add(first + end - 1);
            }
          }
          if (firsts.size() > IDS_AT_ONCE) {
            store.run();
          }
        });
    store.run();
    return "pg_temp.picked";
  }

  /**
   * Gives the keyless nodes of a collection the stamps of their newest mentions, for a statement
   * that goes by the stamps in the rows.
   */
  public void restampKeyless(String collection) {
    inRanges(
        collection,
        (first, newest) -> {
          Map<Long, Stamp> stamps = new HashMap<>();
          for (int i = 0; i < newest.length; i++) {
            if (!newest[i].equals(Stamp.NONE)) {
              stamps.put(first + i, newest[i]);
            }
          }
          restamp(stamps, "n.key is null");
        });
  }

  /** Writes newer stamps into the rows of those nodes, called {@code n}, for which SQL holds. */
  public void restamp(Map<Long, Stamp> stamps, String condition) {
    if (!stamps.isEmpty()) {
      handle.execute(
          "update spillway.node n set job_order = u.job_order, job_offset = u.job_offset from unnest(?, ?, ?) u (id, job_order, job_offset) where n.id = u.id and (n.job_order, n.job_offset) < (u.job_order, u.job_offset) and "
              + condition,
          new Ids(stamps.keySet()),
          new Ids(stamps.values().stream().map(Stamp::jobOrder).toList()),
          new Ids(stamps.values().stream().map(Stamp::offset).toList()));
    }
  }

  /** Deletes the blocks that have no node left, now that these are deleted. */
  public void forget(List<Long> nodes) {
    handle.execute(
        """
        delete from spillway.mention where ctid = any(array(
          select ctid from spillway.mention m where block = any(?)
            and not exists (select from spillway.node where id >= m.block << %1$d and id < (m.block + 1) << %1$d offset 0)
          for update skip locked))
        """
            .formatted(BLOCK_BITS),
        new Ids(nodes.stream().map(node -> node >> BLOCK_BITS).distinct().toList()));
  }

  /**
   * Makes the mentions of some nodes as if a job had not reached them. No hash speaks for those
   * nodes any more.
   */
  public void withdraw(Set<Long> nodes, long jobOrder) {
    Ids blocks = new Ids(nodes.stream().map(node -> node >> BLOCK_BITS).distinct().toList());
    // Another writer may be merging the rows of a block that it shares, and adds new ones as it
    // does.
    for (boolean more = true; more; ) {
      List<byte[]> rows =
          JdbiSetup.inBinary(
                  handle.select(
                      "delete from spillway.mention where block = any(?) returning entries",
                      blocks))
              .map((row, context) -> row.getBytes(1))
              .list();
      rows.forEach(
          row ->
              Mention.unpack(
                  row,
                  node -> true,
                  mention -> {
                    if (!nodes.contains(mention.node())) {
                      add(mention);
                    } else if (mention.stamp().jobOrder() != jobOrder) {
                      add(new Mention(mention.node(), mention.stamp(), null, false));
                    }
                  }));
      more = !rows.isEmpty();
    }
    crowded.clear();
    store(TreeSet::new);
  }

  /** Shows runs of a collection's ids: the first id, and the newest mention of each. */
  private void inRanges(String collection, BiConsumer<Long, Stamp[]> visitor) {
    inRanges(
        collection,
        "''::bytea",
        range -> {
          Stamp[] newest = new Stamp[range.size()];
          Arrays.fill(newest, Stamp.NONE);
          range.forEach(
              mention -> {
                int at = (int) (mention.node() - range.first);
                newest[at] = newest[at].isBefore(mention.stamp()) ? mention.stamp() : newest[at];
              });
          visitor.accept(range.first, newest);
        });
  }

  /**
   * Shows runs of a collection's ids.
   *
   * @param beside SQL for further bytes about the nodes from {@code first} to {@code last}
   */
  public void inRanges(String collection, String beside, Consumer<Range> visitor) {
    JdbiSetup.inBinary(
            handle.select(
                """
                select first, last, coalesce((select string_agg(entries, '') from spillway.mention where block between first >> %1$d and last >> %1$d), ''), %3$s
                from spillway.id_range r, generate_series(first_id, last_id, %2$d) first, least(last_id, first + %2$d - 1) last
                where collection = ?
                """
                    .formatted(BLOCK_BITS, IDS_AT_ONCE, beside),
                collection))
        .setFetchSize(16)
        .map(
            (row, context) ->
                new Range(row.getLong(1), row.getLong(2), row.getBytes(3), row.getBytes(4)))
        .forEach(visitor);
  }

  /** Deletes the rows of some blocks, and returns what must be kept of them. */
  private List<Mention> takeNeeded(Set<Long> blocks, NavigableSet<Long> syncs) {
    Map<Long, NodeMentions> nodes = new TreeMap<>();
    handle
        .select(
            "delete from spillway.mention where ctid = any(array(select ctid from spillway.mention where block = any(?) for update skip locked)) returning entries",
            new Ids(blocks))
        .map((row, context) -> row.getBytes(1))
        .forEach(
            row ->
                Mention.unpack(
                    row,
                    node -> true,
                    mention ->
                        nodes
                            .computeIfAbsent(mention.node(), node -> new NodeMentions())
                            .add(mention)));
    List<Mention> needed = new ArrayList<>();
    nodes.values().forEach(node -> node.addNeeded(syncs, needed));
    return needed;
  }
}
