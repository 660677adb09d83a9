/**
 * Recordings, built on the public API alone. {@link ecal.record.Recorder} writes topics to MCAP files,
 * {@link ecal.record.Recording} reads those and eCAL's HDF5 measurements, and {@link ecal.record.Player} publishes them.
 */
module ecal.record {
    requires transitive ecal.api;
    requires com.github.luben.zstd_jni;

    exports ecal.record;
}
