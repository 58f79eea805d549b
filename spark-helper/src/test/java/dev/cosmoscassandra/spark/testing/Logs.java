package dev.cosmoscassandra.spark.testing;

import java.util.List;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.Property;

/** Collects this JVM's log until closed: the library's from INFO up, and all else from WARN up. */
public final class Logs implements AutoCloseable {
  private final Logger root = (Logger) LogManager.getRootLogger();
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private final AbstractAppender appender =
      new AbstractAppender(UUID.randomUUID().toString(), null, null, false, Property.EMPTY_ARRAY) {
        @Override
        public void append(LogEvent event) {
          String thrown = event.getThrown() == null ? "" : " " + event.getThrown();
          lines.add(event.getLevel() + " " + event.getMessage().getFormattedMessage() + thrown);
        }
      };

  private Logs() {}

  public static Logs capture() {
    Logs logs = new Logs();
    logs.appender.start();
    logs.root.addAppender(logs.appender);
    return logs;
  }

  /** Each event as its level, a space and its message. */
  public List<String> lines() {
    return List.copyOf(lines);
  }

  public List<String> containing(String text) {
    return lines.stream().filter(line -> line.contains(text)).toList();
  }

  @Override
  public void close() {
    root.removeAppender(appender);
    appender.stop();
  }
}
