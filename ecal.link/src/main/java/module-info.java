/**
 * Links an application and its dependencies into a runtime image. It runs during the build, started by the parent POM
 * {@code ecal:ecal-application}, and has no API.
 */
module ecal.link {
    requires static org.jspecify;
}
