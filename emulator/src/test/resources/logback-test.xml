<!-- The tests provoke the driver's warnings on purpose. Logback comes with Cassandra's jars. -->
<configuration>
  <root level="OFF"/>
</configuration>
