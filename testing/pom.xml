<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.punctual</groupId>
    <artifactId>punctual-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>punctual-testing</artifactId>
  <description>Connections in virtual time for any module's tests, and the tests of tracks and rooms on them.</description>

  <properties>
    <module.name>dev.punctual.testing</module.name>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.punctual</groupId>
      <artifactId>punctual-relay</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.punctual</groupId>
      <artifactId>punctual-lab</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- A phone's heap, as for the SDK's other tests. -->
          <argLine>-Xmx128m -XX:+ExitOnOutOfMemoryError</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
