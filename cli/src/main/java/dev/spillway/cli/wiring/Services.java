package dev.spillway.cli.wiring;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.Kafka;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import dev.spillway.indexer.database.Database;
import java.util.Deque;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;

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

    T get() throws InterruptedException {
      begin();
      try {
        return task.get();
      } catch (ExecutionException e) {
        throw e.getCause() instanceof Failure failure
            ? failure
            : Failure.outside("cannot start a service", e);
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

  private final Settings settings;
  private final Starting<Kafka> kafka = new Starting<>(this::startKafka);
  private final Starting<Database> database = new Starting<>(this::startDatabase);

  Services(Settings settings) {
    this.settings = settings;
  }

  /** Begins to start both, and returns at once. */
  public void startBoth() {
    kafka.begin();
    database.begin();
  }

  public Kafka kafka() throws InterruptedException {
    return kafka.get();
  }

  public Database database() throws InterruptedException {
    return database.get();
  }

  @Override
  public void close() {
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
    String servers = settings.get(Known.KAFKA_BOOTSTRAP_SERVERS);
    return kafka.part(
        Kafka.connect(
            settings,
            servers.isEmpty()
                ? kafka.part(EmbeddedKafka.use(settings.home())).servers()
                : servers));
  }

  private Database startDatabase() throws InterruptedException {
    int connections = settings.threads(Known.INDEXER_THREADS) + 2;
    String url = settings.get(Known.DATABASE_URL);
    if (!url.isEmpty()) {
      return database.part(Database.open(url, settings.get(Known.DATABASE_PASSWORD), connections));
    }
    EmbeddedPostgres embedded = database.part(EmbeddedPostgres.use(settings.home()));
    return database.part(Database.open(embedded.url(), embedded.password(), connections));
  }
}
