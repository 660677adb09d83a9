package ecal.tools.host;

/** One result of a check. The remedy is empty if all is well. */
record Finding(String check, Status status, String detail, String remedy) {
    enum Status {
        OK,
        WARNING,
        ERROR
    }

    static Finding ok(String check, String detail) {
        return new Finding(check, Status.OK, detail, "");
    }

    static Finding warning(String check, String detail, String remedy) {
        return new Finding(check, Status.WARNING, detail, remedy);
    }

    static Finding error(String check, String detail, String remedy) {
        return new Finding(check, Status.ERROR, detail, remedy);
    }
}
