package dev.cosmoscassandra.ambari.internal.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cosmoscassandra.ambari.internal.Problem;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Restarts the components of one Spark service that run with old settings, and no others. */
public final class Restart {
  private static final Set<String> FAILED =
      Set.of("FAILED", "TIMEDOUT", "ABORTED", "SKIPPED_FAILED");
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(3);

  /** Ambari works out which components are stale some time after a change. */
  private static final Duration STALENESS_DELAY = Duration.ofSeconds(30);

  /** A gateway drops a poll now and then while the restart goes on. */
  private static final int MOST_MISSED_POLLS = 5;

  private final AmbariClient client;
  private final SparkService service;
  private final Consumer<String> progress;
  private Duration pause = Duration.ofMillis(50);

  public Restart(AmbariClient client, SparkService service, Consumer<String> progress) {
    this.client = client;
    this.service = service;
    this.progress = progress;
  }

  /** Returns once the restart has completed. */
  public void run(boolean justChanged, Duration limit) {
    long start = System.nanoTime();
    while (client
        .get(
            service.clusterPath()
                + "/host_components?HostRoles/stale_configs=true&HostRoles/service_name="
                + AmbariClient.encoded(service.name()))
        .path("items")
        .isEmpty()) {
      if (!justChanged) {
        progress.accept("No component of " + service.name() + " needs a restart.");
        return;
      }
      if (passed(start, STALENESS_DELAY) || passed(start, limit)) {
        throw new Problem(
            "Ambari shows no component of "
                + service.name()
                + " as stale. Restart the service there");
      }
      pause();
    }
    ObjectNode request = AmbariClient.JSON.createObjectNode();
    request
        .putObject("RequestInfo")
        .put("command", "RESTART")
        .put("context", "Restart Spark for the Cosmos DB settings")
        .put("operation_level", "host_component");
    request
        .putArray("Requests/resource_filters")
        .addObject()
        .put(
            "hosts_predicate",
            "HostRoles/stale_configs=true&HostRoles/cluster_name=%s&HostRoles/service_name.in(%s)"
                .formatted(service.cluster(), service.name()));
    // The answer's href holds an address inside the cluster.
    JsonNode id =
        client
            .send("POST", service.clusterPath() + "/requests", request, List.of())
            .at("/Requests/id");
    if (!id.isNumber()) {
      throw new Problem(
          "Ambari started no restart of " + service.name() + ". Restart the service there");
    }
    follow(id.asLong(), start, limit);
  }

  private void follow(long id, long start, Duration limit) {
    String shown = "";
    while (true) {
      JsonNode state = poll(id);
      String status = state.at("/Requests/request_status").asText();
      String line =
          "Restart of %s (request %d): %s, %d%%"
              .formatted(
                  service.name(), id, status, state.at("/Requests/progress_percent").asInt());
      if (!line.equals(shown)) {
        progress.accept(line);
        shown = line;
      }
      if (status.equals("COMPLETED")) {
        return;
      }
      if (FAILED.contains(status)) {
        throw new Problem(
            "The restart ended as "
                + status
                + failedTasks(state)
                + ". See request "
                + id
                + " in Ambari's background operations, and restart the service there. The settings are saved");
      }
      if (passed(start, limit)) {
        throw new Problem(
            "The restart is not done after "
                + limit.toSeconds()
                + " s, and goes on. Follow request "
                + id
                + " in Ambari");
      }
      pause();
    }
  }

  private JsonNode poll(long id) {
    for (int missed = 0; ; missed++) {
      try {
        return client.get(
            service.clusterPath()
                + "/requests/"
                + id
                + "?fields=Requests/request_status,Requests/progress_percent,tasks/Tasks/status,tasks/Tasks/host_name,tasks/Tasks/command_detail");
      } catch (Problem e) {
        if (missed == MOST_MISSED_POLLS) {
          throw new Problem(
              "Lost sight of request " + id + ", which may still be running. " + e.getMessage(), e);
        }
        pause();
      }
    }
  }

  private static String failedTasks(JsonNode state) {
    return state.path("tasks").findValues("Tasks").stream()
        .filter(task -> FAILED.contains(task.path("status").asText()))
        .map(
            task ->
                "; "
                    + task.path("command_detail").asText()
                    + " on "
                    + task.path("host_name").asText())
        .collect(Collectors.joining());
  }

  private static boolean passed(long start, Duration limit) {
    return System.nanoTime() - start > limit.toNanos();
  }

  private void pause() {
    try {
      Thread.sleep(pause.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Problem("Interrupted while waiting for the restart", e);
    }
    pause =
        pause.multipliedBy(2).compareTo(LONGEST_PAUSE) < 0 ? pause.multipliedBy(2) : LONGEST_PAUSE;
  }
}
