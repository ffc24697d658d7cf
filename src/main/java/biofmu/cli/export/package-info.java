/** {@code export}: FMUs, SSP packages and Modelica, and the set-up of the cross compiler. */
package biofmu.cli.export;
