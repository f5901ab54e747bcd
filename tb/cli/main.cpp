#include <macirq.h>

int main(int argc, char** argv) { return macirq::api::main(argc, argv); }
