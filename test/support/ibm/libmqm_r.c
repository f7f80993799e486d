/*
 * Stands in for IBM's client library, so that the real ibmmq binding has something to call. It passes each MQI call to
 * queue-manager.ts over loopback, whatever host it is given. Nothing here is IBM's protocol or IBM's behaviour.
 *
 * A frame is a count of fields, then each field as a length and its bytes. A request starts with the name of the call,
 * and a reply with the completion code and the reason. A connection handle is the socket.
 */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmqc.h>
#include <cmqxc.h>

typedef struct {
  void *bytes;
  MQLONG length;
} Field;

#define WHOLE(value) {&(value), sizeof(value)}
#define VARIABLE(text) {(text).VSPtr, (text).VSLength}
#define RETURNED(text) WHOLE((text).VSLength), {(text).VSPtr, (text).VSBufSize}
#define FIELDS(...) (Field[]){__VA_ARGS__}, sizeof((Field[]){__VA_ARGS__}) / sizeof(Field)
#define NO_FIELDS NULL, 0

static int send_all(int socket, const void *bytes, size_t length, int flags) {
  for (ssize_t sent; length > 0; length -= sent, bytes = (const char *)bytes + sent) {
    if ((sent = send(socket, bytes, length, MSG_NOSIGNAL | flags)) <= 0) return 0;
  }
  return 1;
}

static int send_field(int socket, Field field) {
  return send_all(socket, &field.length, 4, MSG_MORE) && send_all(socket, field.bytes, field.length, MSG_MORE);
}

static int receive_all(int socket, void *bytes, size_t length) {
  for (ssize_t got; length > 0; length -= got, bytes = (char *)bytes + got) {
    if ((got = recv(socket, bytes, length, 0)) <= 0) return 0;
  }
  return 1;
}

static int receive_field(int socket, Field field) {
  MQLONG length;
  return receive_all(socket, &length, 4) && length <= field.length && receive_all(socket, field.bytes, length);
}

static void call(MQHCONN socket, char *name, Field *in, int ins, Field *out, int outs, PMQLONG code, PMQLONG reason) {
  MQLONG count = ins + 1;
  int flush = 1;
  int ok = send_all(socket, &count, 4, MSG_MORE) && send_field(socket, (Field){name, strlen(name)});
  for (int i = 0; i < ins; i++) ok = ok && send_field(socket, in[i]);
  setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &flush, sizeof flush);

  ok = ok && receive_all(socket, &count, 4) && count <= outs + 2;
  ok = ok && receive_field(socket, (Field)WHOLE(*code)) && receive_field(socket, (Field)WHOLE(*reason));
  for (int i = 0; i < count - 2; i++) ok = ok && receive_field(socket, out[i]);
  if (!ok) *code = MQCC_FAILED, *reason = MQRC_CONNECTION_BROKEN;
}

/* Connects to the first port that answers, of those that follow the marker in the text. */
static int connect_to(const char *text, const char *marker) {
  for (const char *at = text; (at = strstr(at, marker)); at++) {
    struct sockaddr_in address = {AF_INET, htons(atoi(at + strlen(marker))), {htonl(INADDR_LOOPBACK)}, {0}};
    int candidate = socket(AF_INET, SOCK_STREAM, 0);
    if (connect(candidate, (struct sockaddr *)&address, sizeof address) == 0) return candidate;
    close(candidate);
  }
  return -1;
}

void MQENTRY MQCONNX(PMQCHAR name, PMQCNO options, PMQHCONN handle, PMQLONG code, PMQLONG reason) {
  MQCD no_channel = {MQCD_CLIENT_CONN_DEFAULT};
  MQCSP no_login = {MQCSP_DEFAULT};
  MQSCO no_tls = {MQSCO_DEFAULT};
  PMQCD channel = options->ClientConnPtr ? options->ClientConnPtr : &no_channel;
  PMQCSP login = options->SecurityParmsPtr ? options->SecurityParmsPtr : &no_login;
  PMQSCO tls = options->SSLConfigPtr ? options->SSLConfigPtr : &no_tls;

  char addresses[4096] = {0};
  *code = MQCC_FAILED;
  if (options->ClientConnPtr) {
    memcpy(addresses, channel->ConnectionName, sizeof channel->ConnectionName);
    *handle = connect_to(addresses, "(");
  } else {
    FILE *table = options->CCDTUrlPtr ? fopen(options->CCDTUrlPtr + strlen("file://"), "r") : NULL;
    *reason = MQRC_CCDT_URL_ERROR;
    if (!table || !fread(addresses, 1, sizeof addresses - 1, table) || fclose(table)) return;
    *handle = connect_to(addresses, "\"port\":");
  }
  *reason = MQRC_HOST_NOT_AVAILABLE;
  if (*handle < 0) return;

  call(*handle, "CONNX",
       FIELDS({name, strnlen(name, MQ_Q_MGR_NAME_LENGTH)}, WHOLE(options->Options), WHOLE(options->ApplName),
              WHOLE(channel->ChannelName), WHOLE(channel->SSLCipherSpec),
              {channel->SSLPeerNamePtr, channel->SSLPeerNameLength}, {login->CSPUserIdPtr, login->CSPUserIdLength},
              {login->CSPPasswordPtr, login->CSPPasswordLength}, WHOLE(tls->KeyRepository),
              {tls->KeyRepoPasswordPtr, tls->KeyRepoPasswordLength}, WHOLE(tls->CertificateLabel)),
       NO_FIELDS, code, reason);
  if (*code == MQCC_FAILED) close(*handle);
}

void MQENTRY MQDISC(PMQHCONN handle, PMQLONG code, PMQLONG reason) {
  call(*handle, "DISC", NO_FIELDS, NO_FIELDS, code, reason);
  close(*handle);
  *handle = MQHC_UNUSABLE_HCONN;
}

void MQENTRY MQOPEN(MQHCONN handle, PMQVOID descriptor, MQLONG options, PMQHOBJ object, PMQLONG code, PMQLONG reason) {
  PMQOD od = descriptor;
  call(handle, "OPEN",
       FIELDS(WHOLE(options), WHOLE(od->ObjectType), WHOLE(od->ObjectName), WHOLE(od->ObjectQMgrName),
              VARIABLE(od->ObjectString), VARIABLE(od->SelectionString)),
       FIELDS(WHOLE(*object), WHOLE(od->ResolvedQName), WHOLE(od->ResolvedQMgrName)), code, reason);
}

void MQENTRY MQSUB(MQHCONN handle, PMQVOID descriptor, PMQHOBJ queue, PMQHOBJ subscription, PMQLONG code,
                   PMQLONG reason) {
  PMQSD sd = descriptor;
  call(handle, "SUB",
       FIELDS(WHOLE(sd->Options), VARIABLE(sd->ObjectString), VARIABLE(sd->SubName), VARIABLE(sd->SelectionString)),
       FIELDS(WHOLE(*queue), WHOLE(*subscription), WHOLE(sd->SubCorrelId), RETURNED(sd->ResObjectString),
              RETURNED(sd->SelectionString)),
       code, reason);
}

void MQENTRY MQCLOSE(MQHCONN handle, PMQHOBJ object, MQLONG options, PMQLONG code, PMQLONG reason) {
  call(handle, "CLOSE", FIELDS(WHOLE(*object), WHOLE(options)), NO_FIELDS, code, reason);
}

void MQENTRY MQGET(MQHCONN handle, MQHOBJ object, PMQVOID descriptor, PMQVOID options, MQLONG room, PMQVOID buffer,
                   PMQLONG length, PMQLONG code, PMQLONG reason) {
  PMQGMO gmo = options;
  *length = 0;
  call(handle, "GET", FIELDS(WHOLE(object), WHOLE(gmo->Options), WHOLE(gmo->WaitInterval), WHOLE(room)),
       FIELDS(WHOLE(*(PMQMD)descriptor), WHOLE(*length), {buffer, room}), code, reason);
}

void MQENTRY MQPUT(MQHCONN handle, MQHOBJ object, PMQVOID descriptor, PMQVOID options, MQLONG length, PMQVOID data,
                   PMQLONG code, PMQLONG reason) {
  call(handle, "PUT",
       FIELDS(WHOLE(object), WHOLE(((PMQPMO)options)->Options), WHOLE(*(PMQMD)descriptor), {data, length}), NO_FIELDS,
       code, reason);
}

void MQENTRY MQPUT1(MQHCONN handle, PMQVOID target, PMQVOID descriptor, PMQVOID options, MQLONG length, PMQVOID data,
                    PMQLONG code, PMQLONG reason) {
  call(handle, "PUT1",
       FIELDS(WHOLE(((PMQOD)target)->ObjectName), WHOLE(((PMQPMO)options)->Options), WHOLE(*(PMQMD)descriptor),
              {data, length}),
       NO_FIELDS, code, reason);
}

void MQENTRY MQINQ(MQHCONN handle, MQHOBJ object, MQLONG count, PMQLONG selectors, MQLONG integer_count,
                   PMQLONG integers, MQLONG text_length, PMQCHAR text, PMQLONG code, PMQLONG reason) {
  call(handle, "INQ", FIELDS(WHOLE(object), {selectors, count * 4}),
       FIELDS({integers, integer_count * 4}, {text, text_length}), code, reason);
}

void MQENTRY MQCMIT(MQHCONN handle, PMQLONG code, PMQLONG reason) {
  call(handle, "CMIT", NO_FIELDS, NO_FIELDS, code, reason);
}

void MQENTRY MQBACK(MQHCONN handle, PMQLONG code, PMQLONG reason) {
  call(handle, "BACK", NO_FIELDS, NO_FIELDS, code, reason);
}

/* The binding makes these two calls with every close, and crashes if the library lacks them. */
void MQENTRY MQCTL(MQHCONN handle, MQLONG operation, PMQVOID options, PMQLONG code, PMQLONG reason) {
  *code = MQCC_FAILED;
  *reason = MQRC_NO_CALLBACKS_ACTIVE;
}

void MQENTRY MQCB(MQHCONN handle, MQLONG operation, PMQVOID callback, MQHOBJ object, PMQVOID descriptor,
                  PMQVOID options, PMQLONG code, PMQLONG reason) {
  *code = MQCC_FAILED;
  *reason = MQRC_CALLBACK_NOT_REGISTERED;
}
