package dev.cosmoscassandra.benchmarks.worker;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes commands on standard input and answers on standard output. It ends with its input. */
public final class WorkerMain {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerMain.class);

  private final ObjectOutputStream answers;
  private @Nullable SparkApplication application;

  private WorkerMain(ObjectOutputStream answers) {
    this.answers = answers;
  }

  public static void main(String[] arguments) throws IOException, ClassNotFoundException {
    ObjectOutputStream answers = new ObjectOutputStream(System.out);
    answers.flush();
    System.setOut(System.err);
    WorkerMain worker = new WorkerMain(answers);
    // This thread only reads, so that it sees the parent go even during a job.
    ExecutorService executor = Executors.newSingleThreadExecutor();
    try (ObjectInputStream commands = new ObjectInputStream(System.in)) {
      while (true) {
        Command command = (Command) commands.readObject();
        executor.execute(() -> worker.answer(command));
      }
    } catch (IOException parentGone) {
      System.exit(0);
    }
  }

  private void answer(Command command) {
    try {
      Serializable answer = obey(command);
      // The settings of an application hold its key, so only a job is logged in full.
      LOG.info("{}: {}", command instanceof Command.Run ? command : "Application", answer);
      answers.writeObject(answer);
      answers.flush();
    } catch (Throwable e) {
      LOG.error("Cannot go on", e);
      System.exit(1);
    }
  }

  private Serializable obey(Command command) throws InterruptedException {
    if (command instanceof Command.Open open) {
      application = new SparkApplication(open.settings());
      return application.id();
    }
    if (command instanceof Command.Run run) {
      return requireNonNull(application).run(run);
    }
    requireNonNull(application).close();
    application = null;
    return "closed";
  }
}
