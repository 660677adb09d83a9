<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>ecal</groupId>
    <artifactId>ecal-parent</artifactId>
    <version>1.0.0-SNAPSHOT</version>
  </parent>

  <artifactId>ecal-examples</artifactId>
  <name>ecal.examples</name>
  <description>Small programs to copy from, and the tests that span modules.</description>

  <dependencies>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-api</artifactId>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-shm</artifactId>
    </dependency>
    <dependency>
      <groupId>ecal</groupId>
      <artifactId>ecal-net</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>io.github.ascopes</groupId>
        <artifactId>protobuf-maven-plugin</artifactId>
        <version>3.10.3</version>
        <configuration>
          <protocVersion>${protobuf.version}</protocVersion>
          <failOnMissingSources>false</failOnMissingSources>
          <embedSourcesInClassOutputs>false</embedSourcesInClassOutputs>
        </configuration>
        <executions>
          <execution>
            <id>main-messages</id>
            <goals>
              <goal>generate</goal>
            </goals>
            <configuration>
              <sourceDirectories>
                <sourceDirectory>${project.basedir}/src/main/proto</sourceDirectory>
              </sourceDirectories>
            </configuration>
          </execution>
          <execution>
            <id>test-messages</id>
            <goals>
              <goal>generate-test</goal>
            </goals>
            <configuration>
              <sourceDirectories>
                <sourceDirectory>${project.basedir}/src/test/proto</sourceDirectory>
              </sourceDirectories>
              <importPaths>
                <importPath>${project.basedir}/src/main/proto</importPath>
              </importPaths>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <!-- The module path of ./run and of the JVMs that tests start. -->
          <execution>
            <id>module-path</id>
            <phase>process-classes</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${project.build.directory}/modules</outputDirectory>
              <!-- An upgraded jar replaces the old one: two versions of a module stop the JVM. -->
              <stripVersion>true</stripVersion>
              <overWriteReleases>true</overWriteReleases>
              <overWriteSnapshots>true</overWriteSnapshots>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <!-- The shared-memory tests again, in a JVM where Chronicle cannot map files. -->
          <execution>
            <id>jdk-mapper</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <groups>shm</groups>
              <failIfNoSpecifiedTests>false</failIfNoSpecifiedTests>
              <argLine>${ecal.test.flags}</argLine>
              <reportNameSuffix>jdk-mapper</reportNameSuffix>
              <systemPropertyVariables>
                <ecal.test.mapper>jdk</ecal.test.mapper>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
