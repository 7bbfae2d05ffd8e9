// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Reads the gRPC module's argument: "-M grpc[:PORT]" or "-M grpc:ADDRESS[:PORT]", with an IPv6
 * address in brackets. The module has no authentication, so the default address is loopback.
 * `args` is the text after "grpc:", or null.
 */
#ifndef LSPING_GRPC_ADDRESS_H
#define LSPING_GRPC_ADDRESS_H

#include <arpa/inet.h>

#include <regex>
#include <string>

#include "lib/lib_errors.h"

struct lsping_grpc_address {
	bool valid;
	std::string host; /* empty if not given, as is the port */
	std::string port;
};

static inline bool lsping_grpc_is_address(const std::string &host)
{
	struct in6_addr parsed;

	if (host.front() == '[')
		return inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &parsed) == 1;
	return inet_pton(AF_INET, host.c_str(), &parsed) == 1;
}

static inline lsping_grpc_address lsping_grpc_parse(const char *args)
{
	std::cmatch part;

	if (!args)
		return { true, "", "" };
	if (std::regex_match(args, std::regex("[0-9]{1,5}")))
		return { true, "", args };
	if (std::regex_match(args, part, std::regex(R"(([0-9.]+|\[.+\])(?::([0-9]{1,5}))?)")))
		return { lsping_grpc_is_address(part[1]), part[1], part[2] };
	return { false, "", "" };
}

static inline std::string lsping_grpc_host(const char *args)
{
	std::string host = lsping_grpc_parse(args).host;

	return host.empty() ? "127.0.0.1" : host;
}

/* The port to listen on, or 0, with a log line, if the argument makes no sense. */
static inline unsigned int lsping_grpc_port(const char *args, unsigned int default_port)
{
	lsping_grpc_address address = lsping_grpc_parse(args);

	if (!address.valid) {
		flog_err(EC_LIB_GRPC_INIT, "gRPC: '%s' is not PORT, ADDRESS or ADDRESS:PORT",
			 args);
		return 0;
	}
	return address.port.empty() ? default_port : std::stoul(address.port);
}

#endif /* LSPING_GRPC_ADDRESS_H */
