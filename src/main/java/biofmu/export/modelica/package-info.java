/** Components and scenarios as Modelica text. */
package biofmu.export.modelica;
