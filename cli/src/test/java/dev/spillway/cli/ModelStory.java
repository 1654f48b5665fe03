package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.message.JobRules;
import dev.spillway.indexer.backup.Backup;
import dev.spillway.indexer.backup.Restore;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.export.Export;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.node.NodeEdit;
import dev.spillway.indexer.node.Nodes;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * One random sequence of all that can be done to nodes, told to the product and to the {@link
 * Model}.
 */
final class ModelStory {
  private static final List<String> KEYS = List.of("k1", "k2", "k3", "k4", "k5");
  private static final String ENTRY =
      "records:\n- {path: gone, category: a, collection: both, key: '@k', action: delete}\n- {path: item, collection: both, key: '@k', ";

  /**
   * The types that {@code n} and {@code at} are given, each choice no narrower than the one before.
   */
  private static final List<List<String>> WIDTHS =
      List.of(
          List.of("integer", "timestamp"),
          List.of("decimal", "timestamp"),
          List.of("decimal, many: true", "text"),
          List.of("text", "timestamp, many: true"));

  private record Upload(String xml, String yaml) {}

  final List<String> told = new ArrayList<>();

  private final User user;
  private final Database database;
  private final Runnable wipe;
  private final Random random;
  private final Courier courier;
  private final Nodes nodes;
  private final Model model = new Model();
  private final Map<String, List<Model.Item>> rejects = new LinkedHashMap<>();
  private final Set<String> columnsOfA = new TreeSet<>();

  /** The nodes without a key: copies, and what an export of those has loaded. */
  private final List<ModelView> keyless = new ArrayList<>();

  /** The last two records of each mapping and key, which may come again. */
  private final Map<String, List<Map.Entry<Model.Item, String>>> earlier = new TreeMap<>();

  private final long box;
  private int mapping;
  private List<String> types = WIDTHS.get(0);
  private int width;
  private int counter;

  /** Takes an empty database, and a way to empty it again. */
  ModelStory(User user, Database database, Runnable wipe, long seed) {
    this.user = user;
    this.database = database;
    this.wipe = wipe;
    this.random = new Random(seed * 0x9E3779B97F4A7C15L);
    this.courier = new Courier(database, random);
    this.nodes = new Nodes(database);
    this.box = nodes.create(Node.ROOT, Subtype.FOLDER, new NodeEdit().name("box")).node().id();
  }

  void tell(int steps) throws Exception {
    for (int step = 0; step < steps; step++) {
      int choice = step == 0 ? 0 : random.nextInt(120);
      if (choice >= 100) {
        tryLoadAndUndo();
      } else if (choice >= 32 && choice < 40) {
        load(true, random.nextBoolean());
        courier.sendWhole();
        for (int jobs = 0; jobs < 5; jobs++) {
          load(false, false);
        }
      } else if (choice < 32) {
        for (int jobs = 1 + random.nextInt(3); jobs > 0; jobs--) {
          load(true, random.nextInt(4) == 0);
        }
      } else if (choice < 46) {
        load(false, false);
        edit();
      } else if (choice < 51) {
        syncTwoFiles();
      } else if (choice < 62) {
        replay();
      } else if (choice < 70) {
        load(false, false);
        courier.deliver();
        changeWithSql();
        load(false, false);
      } else if (choice < 80) {
        edit();
      } else if (choice < 84) {
        delete();
      } else if (choice < 88) {
        copy();
      } else if (choice < 92) {
        width = Math.min(width + 1, WIDTHS.size() - 1);
        load(true, false);
      } else if (choice < 97) {
        exportAndReload();
      } else if (choice < 99) {
        told.add("another Kafka");
        courier.restart(random.nextBoolean() ? "first" : "second");
      } else {
        backUpAndRestore();
      }
      courier.deliver();
      told.add("-");
      ModelView.check(database, model.nodes(), keyless, box);
    }
  }

  private void load(boolean mayDelete, boolean sync) throws InterruptedException {
    List<Model.Item> items = new ArrayList<>();
    String job =
        submit(items, mayDelete, true, new JobRules(100, sync ? 100 : JobRules.NO_SYNC, "", ""));
    boolean flawless = items.stream().noneMatch(item -> item.rejected);
    model.job(items, sync && flawless ? items : null);
    if (!flawless) {
      rejects.put(job, items);
    }
  }

  /**
   * A replay from before an undo is left out: the undone job's unchanged records still outrank it.
   */
  private void tryLoadAndUndo() throws Exception {
    List<Model.Item> items = new ArrayList<>();
    Upload upload = makeUp(items, true, true, 1 + random.nextInt(2));
    boolean sync = random.nextInt(3) == 0;
    List<Model.Item> syncTo =
        sync && items.stream().noneMatch(item -> item.rejected) ? items : null;
    JobRules rules = new JobRules(100, sync ? 100 : JobRules.NO_SYNC, "", "");
    List<String> before = AllRows.of(database);
    List<String> shape = AllRows.shapeOf(database);
    List<String> widths = widths();
    told.add("dry run, load and undo");
    JsonNode foreseen =
        user.run(
                Stream.concat(
                        Stream.of(
                            "load",
                            user.file("in.xml", upload.xml()),
                            "--mapping",
                            user.file("m.yaml", upload.yaml()),
                            "--dry-run",
                            "--json"),
                        sync ? Stream.of("--sync", "--force") : Stream.empty())
                    .toArray(String[]::new))
            .json()
            .get(0);
    assertThat(AllRows.of(database)).isEqualTo(before);
    assertThat(AllRows.shapeOf(database)).isEqualTo(shape);

    // How the repeats of a key are counted depends on the order in which they arrive.
    if (items.stream().map(item -> item.key).distinct().count() < items.size()) {
      courier.sendWhole();
    }
    String job = submit(upload, rules);
    courier.deliver();
    new Jobs(database)
        .require(job)
        .toJson()
        .forEach(
            (name, value) ->
                assertThat(name.equals("job") ? value : foreseen.get(name).asText())
                    .as(name)
                    .isEqualTo(String.valueOf(value)));
    model.job(items, syncTo);
    ModelView.check(database, model.nodes(), keyless, box);
    List<String> after = AllRows.of(database);

    String undo = courier.undo(job);
    rejects.clear();
    model.forgetLast();
    ModelView.check(database, model.nodes(), keyless, box);
    if (widths().containsAll(widths)) {
      assertThat(AllRows.of(database)).isEqualTo(before);
    }
    int choice = random.nextInt(3);
    if (choice == 0) {
      told.add("undo the undo");
      courier.undo(undo);
      assertThat(AllRows.of(database)).isEqualTo(after);
      model.job(items, syncTo);
    } else if (choice == 1) {
      submit(upload, rules);
      model.job(items, syncTo);
    }
  }

  /** A column that is widened prints its values in another way. */
  private List<String> widths() {
    return database.read(
        handle ->
            handle
                .select("select concat_ws(' ', regionname, type, many) from spillway.catregionmap")
                .mapTo(String.class)
                .list());
  }

  private void syncTwoFiles() throws Exception {
    List<Model.Item> first = new ArrayList<>();
    String job = submit(first, true, false, JobRules.plain(0));
    model.job(first, null);
    courier.deliver();
    List<Model.Item> second = new ArrayList<>();
    submit(
        second, true, false, new JobRules(0, 100, new Jobs(database).syncSince(List.of(job)), ""));
    model.job(second, Stream.concat(first.stream(), second.stream()).toList());
    if (random.nextBoolean()) {
      load(true, false);
    }
  }

  /** Makes up a job, and returns its id. */
  private String submit(
      List<Model.Item> items, boolean mayDelete, boolean mayReject, JobRules rules)
      throws InterruptedException {
    return submit(makeUp(items, mayDelete, mayReject, random.nextInt(3)), rules);
  }

  private String submit(Upload upload, JobRules rules) throws InterruptedException {
    String job = courier.submit(upload.xml(), upload.yaml(), rules);
    told.add("job " + job + ", " + rules + "\n" + upload.yaml() + "\n" + upload.xml().strip());
    return job;
  }

  /** Makes up the records of one of three mappings, and adds them to a list. */
  private Upload makeUp(List<Model.Item> items, boolean mayDelete, boolean mayReject, int history) {
    if (counter == 0 || random.nextInt(3) == 0) {
      mapping = random.nextInt(3);
      types = WIDTHS.get(random.nextInt(width + 1));
    }
    StringBuilder xml = new StringBuilder("<list>");
    for (int count = 1 + random.nextInt(5); count > 0; count--) {
      String key = pick(KEYS);
      boolean deletes = mayDelete && random.nextInt(7) == 0;
      Model.Item item = new Model.Item(key, deletes ? null : mapping == 2 ? "b" : "a");
      item.rejected = !deletes && mayReject && random.nextInt(8) == 0;
      Map.Entry<Model.Item, String> record =
          deletes ? Map.entry(item, "<gone k='" + key + "'/>") : newOrEarlier(item);
      items.add(record.getKey());
      xml.append(record.getValue()).append('\n');
    }
    boolean skips = random.nextInt(4) > 0;
    String yaml =
        "name: shop\nhistory: "
            + history
            + "\nskip_unchanged: "
            + skips
            + "\n"
            + ENTRY
            + switch (mapping) {
              case 0 ->
                  "category: a, name: '@name', attributes: {t: t, n: {path: n, type: %s}, at: {path: at, type: %s}, parts: {each: p, attributes: {v: .}}}}"
                      .formatted(types.get(0), types.get(1));
              case 1 ->
                  "category: a, extended_data: none, attributes: {t: t, s: s}, properties: {description: d}}";
              default ->
                  "category: b, parent: '@up', name: '@name', attributes: {t: t, list: {path: i, type: integer, many: true}}}";
            };
    columnsOfA.addAll(
        List.of(List.of("t", "n", "at", "parts"), List.of("t", "s"), List.<String>of())
            .get(mapping));
    return new Upload(xml + "</list>" + " ".repeat(1000), yaml);
  }

  private Map.Entry<Model.Item, String> newOrEarlier(Model.Item item) {
    List<Map.Entry<Model.Item, String>> known =
        earlier.computeIfAbsent(mapping + item.key, unused -> new ArrayList<>());
    if (item.rejected) {
      return Map.entry(item, record(item));
    } else if (known.isEmpty() || random.nextInt(4) == 0) {
      known.add(0, Map.entry(item, record(item)));
    } else if (known.size() > 1 && random.nextInt(4) == 0) {
      Collections.swap(known, 0, 1);
    }
    return Map.entry(known.get(0).getKey().copy(), known.get(0).getValue());
  }

  private String record(Model.Item item) {
    StringBuilder xml = new StringBuilder("<item k='" + item.key + "'");
    if (mapping != 1) {
      item.own.put("name", random.nextInt(4) == 0 ? null : next("name"));
      xml.append(item.own.get("name") == null ? "" : " name='" + item.own.get("name") + "'");
    }
    if (mapping == 2) {
      int above = random.nextInt(KEYS.indexOf(item.key) + 1) - 1;
      item.own.put("parent", above < 0 ? null : KEYS.get(above));
      xml.append(above < 0 ? "" : " up='" + KEYS.get(above) + "'");
    }
    xml.append('>');
    Consumer<List<String>> attribute =
        nameTagAndValues -> {
          List<String> values = nameTagAndValues.subList(2, nameTagAndValues.size());
          item.attributes.put(nameTagAndValues.get(0), values);
          values.forEach(
              value -> xml.append("<%1$s>%2$s</%1$s>".formatted(nameTagAndValues.get(1), value)));
        };
    attribute.accept(List.of("t", "t", next(item.rejected ? "salt & pepper" : "t")));
    if (mapping == 0) {
      attribute.accept(List.of("n", "n", next("")).subList(0, 2 + random.nextInt(2)));
      attribute.accept(
          List.of(
              "at",
              "at",
              "2024-03-01T10:00:00" + pick(List.of("", ".500", ".120", ".000010")) + "Z"));
      attribute.accept(
          List.of("parts", "p", next("p"), next("p")).subList(0, 2 + random.nextInt(3)));
    } else if (mapping == 1) {
      attribute.accept(List.of("s", "s", next("s")).subList(0, 2 + random.nextInt(2)));
      item.own.put("description", next("d"));
      xml.append("<d>").append(item.own.get("description")).append("</d>");
    } else {
      attribute.accept(
          List.of("list", "i", next(""), "", next("")).subList(0, 2 + random.nextInt(4)));
    }
    if (mapping != 1) {
      item.extendedData = new TreeMap<>();
      Stream.of("common", "of_" + item.category)
          .filter(key -> random.nextBoolean())
          .forEach(key -> item.extendedData.put(key, next("x")));
      item.extendedData.forEach(
          (key, value) -> xml.append("<%1$s>%2$s</%1$s>".formatted(key, value)));
    }
    return xml + "</item>";
  }

  private void replay() throws IOException, InterruptedException {
    if (!rejects.isEmpty()) {
      String job = pick(List.copyOf(rejects.keySet()));
      told.add("replay " + job);
      courier.replay(job);
      rejects.get(job).forEach(item -> item.rejected = false);
    }
  }

  /** Edits a node that the database has now, whatever is under way. */
  private void edit() {
    String key = pick(KEYS);
    OptionalLong found = nodes.find("both", key);
    if (found.isEmpty()) {
      return;
    }
    long id = found.getAsLong();
    String category = pick(List.copyOf(new TreeSet<>(new Categories(database).types().keySet())));
    String value = next("by hand");
    int choice = random.nextInt(6);
    told.add("edit " + choice + " of " + key + " in " + category + ": " + value);
    switch (choice) {
      case 0 -> {
        nodes.update(id, new NodeEdit().description(value));
        model.edit(key, node -> node.own.put("description", value));
      }
      case 1 -> {
        nodes.update(id, new NodeEdit().name(value));
        model.edit(key, node -> node.own.put("name", value));
      }
      case 2 -> {
        nodes.update(id, new NodeEdit().category(category, Map.of("t", value)));
        model.edit(
            key,
            node ->
                node.categories
                    .computeIfAbsent(category, name -> new TreeMap<>())
                    .put("t", List.of(value)));
      }
      case 3 -> {
        nodes.update(id, new NodeEdit().withoutCategory(category));
        model.edit(key, node -> node.categories.remove(category));
      }
      case 4 -> {
        nodes.update(id, new NodeEdit().extendedData(value, "yes"));
        model.edit(key, node -> node.addedByHand.put(value, "yes"));
      }
      default -> {
        nodes.move(id, box, null);
        model.edit(
            key,
            node -> {
              node.own.remove("parent");
              node.place = "box";
            });
      }
    }
  }

  /** Such a change has no stamp, so no record from before it may come after it. */
  private void changeWithSql() {
    rejects.clear();
    String key = pick(KEYS);
    String category = mapping == 2 ? "b" : "a";
    String value = next("sql");
    String ofKey = " where node_id in (select id from spillway.node where key = '" + key + "');";
    boolean hasParts = category.equals("a") && columnsOfA.contains("parts");
    int choice = random.nextInt(hasParts ? 5 : 3);
    if (choice == 1
        && !(model.nodes().containsKey(key) && model.nodes().get(key).own.containsKey("name"))) {
      return; // A delete that arrives late empties only what records and edits have set.
    }
    String sql =
        switch (choice) {
          case 0 -> "update category." + category + " set t = '" + value + "'" + ofKey;
          case 1 -> "update spillway.node set name = '" + value + "' where key = '" + key + "'";
          case 2 ->
              "delete from category."
                  + category
                  + ofKey
                  + (hasParts ? "delete from category.a__parts" + ofKey : "");
          case 3 -> "delete from category.a__parts" + ofKey;
          default -> "truncate category.a__parts";
        };
    told.add(sql);
    database.jdbi().useHandle(handle -> handle.createScript(sql).execute());
    Consumer<Model.Entry> change =
        node -> {
          Map<String, List<String>> row = node.categories.getOrDefault(category, new TreeMap<>());
          switch (choice) {
            case 0 -> row.put("t", List.of(value));
            case 1 -> node.own.put("name", value);
            case 2 -> node.categories.remove(category);
            default -> row.remove("parts");
          }
        };
    model.nodes().keySet().stream()
        .filter(each -> choice == 4 || each.equals(key))
        .forEach(each -> model.edit(each, change));
    if (choice == 4) {
      keyless.forEach(node -> node.categories().getOrDefault("a", new TreeMap<>()).remove("parts"));
    }
  }

  private void delete() {
    leaf()
        .ifPresent(
            key -> {
              told.add("delete " + key);
              nodes.delete(nodes.find("both", key).orElseThrow(), false);
              model.delete(key);
            });
  }

  private void copy() {
    leaf()
        .ifPresent(
            key -> {
              String name = next("copy");
              told.add("copy " + key + " as " + name);
              nodes.copy(nodes.find("both", key).orElseThrow(), box, name);
              keyless.add(ModelView.of(null, model.nodes().get(key), "box").named(name));
            });
  }

  private Optional<String> leaf() {
    Map<String, Model.Entry> all = model.nodes();
    return Optional.of(pick(KEYS))
        .filter(
            key ->
                all.containsKey(key)
                    && all.values().stream().noneMatch(node -> key.equals(node.own.get("parent"))));
  }

  private void exportAndReload() throws InterruptedException {
    String category =
        columnsOfA.isEmpty()
                || (random.nextBoolean() && new Categories(database).find("b").isPresent())
            ? "b"
            : "a";
    told.add("export and reload " + category);
    Export export = new Export(database, BlobStore.keepingNothing());
    StringWriter xml = new StringWriter();
    export.write(category, null, Export.Format.XML, false, xml);
    courier.submit(xml.toString(), export.mapping(category), JobRules.plain(0));
    List<Model.Item> items = new ArrayList<>();
    model
        .nodes()
        .forEach(
            (key, node) -> {
              if (node.categories.containsKey(category)) {
                Model.Item item = new Model.Item(key, category);
                (category.equals("a") ? columnsOfA : Set.of("t", "list"))
                    .forEach(
                        column ->
                            item.attributes.put(
                                column,
                                node.categories.get(category).getOrDefault(column, List.of())));
                item.own.put("name", node.own.get("name"));
                item.extendedData = node.extendedData();
                items.add(item);
              }
            });
    model.job(items, null);
    keyless.addAll(
        keyless.stream()
            .filter(node -> node.categories().containsKey(category))
            .map(node -> node.exported(category))
            .toList());
  }

  private void backUpAndRestore() throws IOException {
    told.add("back up and restore");
    ByteArrayOutputStream backup = new ByteArrayOutputStream();
    new Backup(database).write(backup);
    wipe.run();
    new Restore(
            database,
            warning -> {
              throw new AssertionError(warning);
            })
        .read(new StringReader(backup.toString(UTF_8)));
    courier.restart(next("restored"));
  }

  private String next(String start) {
    return start + ++counter;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
