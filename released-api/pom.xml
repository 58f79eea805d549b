<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.cosmoscassandra</groupId>
    <artifactId>cosmos-cassandra-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>cosmos-cassandra-released-api</artifactId>
  <name>cosmos-cassandra-released-api</name>
  <description>Checks that the published modules still offer everything that was released.</description>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <unpublished>true</unpublished>
  </properties>

  <!-- The test reads class files. These have Maven compile every published module before it. -->
  <dependencies>
    <dependency>
      <groupId>dev.cosmoscassandra</groupId>
      <artifactId>cosmos-cassandra-emulator</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.cosmoscassandra</groupId>
      <artifactId>cosmos-cassandra-spark-helper</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.cosmoscassandra</groupId>
      <artifactId>cosmos-cassandra-ambari-config</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
