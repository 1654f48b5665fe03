package dev.spillway.engine.context;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Vacuum;
import dev.spillway.indexer.upkeep.ClusterSettings;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Kafka and PostgreSQL: those that the settings name, or else the home's. They start and stop side
 * by side.
 */
public final class Services implements AutoCloseable {
  /** A service that is started on a thread of its own, with what must be closed to stop it. */
  private static final class Starting<T> {
    private final Deque<AutoCloseable> parts = new ConcurrentLinkedDeque<>();
    private final FutureTask<T> task;
    private final AtomicBoolean begun = new AtomicBoolean();

    Starting(Callable<T> start) {
      this.task = new FutureTask<>(start);
    }

    <P extends AutoCloseable> P part(P part) {
      parts.push(part);
      return part;
    }

    void begin() {
      if (!begun.getAndSet(true)) {
        new Thread(task, "starting").start();
      }
    }

    T get() {
      begin();
      try {
        return task.get();
      } catch (ExecutionException e) {
        throw Failure.of("cannot start a service", e);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw Failure.outside("the wait for a service was interrupted");
      }
    }

    /** Waits for a start that is under way, so that it leaves nothing running. */
    boolean stop() throws Exception {
      try {
        if (begun.getAndSet(true)) {
          task.get();
        }
      } catch (ExecutionException reported) {
        // Whoever needed the service has been told.
      }
      for (AutoCloseable part : parts) {
        part.close();
      }
      return true;
    }
  }

  /** So many schedules run at once in one process. Each needs two connections. */
  public static final int SCHEDULES_AT_ONCE = 4;

  private final Settings settings;
  private final Starting<Kafka> kafka = new Starting<>(this::startKafka);
  private final Starting<Database> database = new Starting<>(this::startDatabase);

  private final Database.Client client;
  private final Metrics metrics;

  /** With it, a service that is away is waited for; without, that is a failure. */
  private final @Nullable Outages outages;

  private final Consumer<String> say;
  private volatile String kafkaServers = "";
  private volatile @Nullable BiFunction<Integer, Database.Client, Database> connecting;
  private volatile @Nullable Database embeddedDatabase;
  private volatile boolean closing;

  Services(Settings settings, Purpose purpose, Outages outages) {
    this.settings = settings;
    this.say = purpose.say();
    this.client = purpose.client();
    this.metrics = purpose.metrics();
    this.outages = purpose.standing() ? outages : null;
  }

  /** Where Kafka is, once {@link #kafka} has returned. */
  public String kafkaServers() {
    return kafkaServers;
  }

  /** Begins to start both, and returns at once. */
  public void startBoth() {
    kafka.begin();
    database.begin();
  }

  public Kafka kafka() {
    return kafka.get();
  }

  public Database database() {
    return database.get();
  }

  /** The embedded server stops with its last command, mostly before its autovacuum has begun. */
  void vacuumIfEmbedded() {
    Database embedded = embeddedDatabase;
    if (embedded != null) {
      Vacuum.whatIsDue(embedded);
    }
  }

  @Override
  public void close() {
    closing = true;
    FutureTask<Boolean> stoppingDatabase = new FutureTask<>(database::stop);
    FutureTask<Boolean> stoppingKafka = new FutureTask<>(kafka::stop);
    new Thread(stoppingDatabase, "stopping").start();
    stoppingKafka.run();
    try {
      stoppingDatabase.get();
      stoppingKafka.get();
    } catch (ExecutionException | InterruptedException e) {
      throw Failure.outside("cannot stop a service", e);
    }
  }

  private Kafka startKafka() throws InterruptedException {
    String named = settings.get(KnownSettings.KAFKA_BOOTSTRAP_SERVERS);
    kafkaServers =
        named.isEmpty() ? kafka.part(EmbeddedKafka.use(settings.home())).servers() : named;
    Set<Topic> topics =
        outages == null ? EnumSet.of(Topic.INGEST, Topic.ROWS) : EnumSet.allOf(Topic.class);
    Kafka connected =
        kafka.part(
            reach(
                Outages.Service.KAFKA,
                () ->
                    Kafka.connect(
                        settings,
                        kafkaServers,
                        metrics,
                        topics,
                        outages != null,
                        text -> say.accept("warning: " + text))));
    if (client == Database.Client.LOAD) {
      connected.producer(); // It is slow to make, and the database is not ready yet.
    }
    return connected;
  }

  private Database startDatabase() throws InterruptedException {

    String named = settings.get(KnownSettings.DATABASE_URL);
    EmbeddedPostgres embedded =
        named.isEmpty() ? database.part(EmbeddedPostgres.use(settings.home())) : null;
    String url = embedded == null ? named : embedded.url();
    String password =
        embedded == null ? settings.get(KnownSettings.DATABASE_PASSWORD) : embedded.password();
    connecting = (size, role) -> Database.open(url, password, size, role);
    int before = connections();
    Database connected = connect(before, client);
    settings.useCluster(new ClusterSettings(connected).all());
    if (connections() > before) {
      connected.close();
      connected = connect(connections(), client);
    }
    connected.tellWaitsTo(say);
    embeddedDatabase = embedded == null ? null : connected;
    return connected;
  }

  /**
   * Each is made only when it is needed. Besides those of the writers and the schedules' runs, they
   * are for the fence, the janitor, a load's lease, the webhook, and questions.
   */
  private int connections() {
    return settings.threads(KnownSettings.INDEXER_THREADS) + 2 * SCHEDULES_AT_ONCE + 8;
  }

  /** More connections to the same database, so that their users cannot starve the writers. */
  public Database anotherPool(int connections) throws InterruptedException {
    database();
    return connect(connections, Database.Client.COMMAND);
  }

  private Database connect(int connections, Database.Client role) throws InterruptedException {
    return database.part(
        reach(
            Outages.Service.POSTGRESQL, () -> requireNonNull(connecting).apply(connections, role)));
  }

  <T> T reach(Outages.Service service, Supplier<T> connect) throws InterruptedException {
    if (outages == null) {
      return connect.get();
    }
    for (; ; Thread.sleep(500)) {
      try {
        T reached = connect.get();
        outages.back(service);
        return reached;
      } catch (Failure e) {
        if (e.blame() != Failure.Blame.AWAY || closing) {
          throw e;
        }
        outages.away(service, e.getMessage());
      }
    }
  }
}
