/** All that a program needs: the API and both transports. It has no classes of its own. */
module ecal {
    requires transitive ecal.api;
    requires ecal.net;
    requires ecal.shm;
}
