package dev.spillway.cli.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.FileAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.spillway.cli.monitor.LogLines;
import dev.spillway.cli.output.Terminal;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.logging.LogManager;
import org.slf4j.LoggerFactory;

/**
 * Keeps the libraries' logs off the screen: they go nowhere, or to a file in the home. Spillway's
 * own go there too, except in a standing process.
 */
public final class Logging extends ContextAwareBase implements Configurator {
  private static final long LARGEST = 10 << 20;

  /** These would complain of an outage many times a second, and it is said once. */
  private static final List<String> REPETITIVE =
      List.of("org.apache.kafka.clients", "com.zaxxer.hikari");

  /** Called by Logback, which finds this class as a service. */
  @Override
  public ExecutionStatus configure(LoggerContext context) {
    context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.OFF);
    LogManager.getLogManager().reset();
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** Sends the log to the home's file, which several processes can append to. */
  static void toFile(Settings settings) {
    Path file = settings.home().logFile();
    settings.home().folder("logs");
    try {
      if (Files.exists(file) && Files.size(file) > LARGEST) {
        Files.move(file, Path.of(file + ".1"), StandardCopyOption.REPLACE_EXISTING);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setContext(context);
    encoder.setCharset(UTF_8);
    encoder.setLayout(new LogLines(false, settings.secrets()));
    encoder.start();
    FileAppender<ILoggingEvent> appender = new FileAppender<>();
    appender.setContext(context);
    appender.setName("file");
    appender.setFile(file.toString());
    appender.setEncoder(encoder);
    Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
    root.detachAndStopAllAppenders();
    appender.start();
    root.addAppender(appender);
    root.setLevel(Level.WARN);
    setLevels(context, settings);
  }

  private static void setLevels(LoggerContext context, Settings settings) {
    Level own = Level.toLevel(settings.get(KnownSettings.LOG_LEVEL));
    REPETITIVE.forEach(
        name ->
            context.getLogger(name).setLevel(own.equals(Level.DEBUG) ? Level.WARN : Level.ERROR));
    context.getLogger("dev.spillway").setLevel(own);
  }

  /** Sends Spillway's own log to standard error in place of the file, until it is closed. */
  static final class ToTerminal implements AutoCloseable {
    private final LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    private final Logger own = context.getLogger("dev.spillway");
    private final AppenderBase<ILoggingEvent> appender;
    private volatile LogLines lines;

    ToTerminal(Settings settings, Terminal terminal) {
      this.lines = linesFor(settings);
      this.appender =
          new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
              terminal.tell(lines.doLayout(event).stripTrailing());
            }
          };
      appender.setContext(context);
      appender.start();
      own.addAppender(appender);
      own.setAdditive(false);
    }

    /** Takes the level and the format again, which the cluster's settings may have changed. */
    void configure(Settings settings) {
      lines = linesFor(settings);
      setLevels(context, settings);
    }

    @Override
    public void close() {
      own.detachAppender(appender);
      own.setAdditive(!own.iteratorForAppenders().hasNext());
    }

    private static LogLines linesFor(Settings settings) {
      return new LogLines(
          settings.get(KnownSettings.LOG_FORMAT).equalsIgnoreCase("json"), settings.secrets());
    }
  }
}
