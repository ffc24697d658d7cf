package biofmu.cli;

import java.io.PrintWriter;

/** What a command found, for the terminal and as files. */
interface Findings {
    void print(PrintWriter out);

    void write(ResultFiles files);
}
