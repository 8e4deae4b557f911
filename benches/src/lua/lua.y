/* Lua 5.4 for lrpar, over the tokens of lexer.rs. */

%start block

/* lrpar's manual advises this for tokens whose text it would have to make up. */
%avoid_insert "NAME" "NUMBER" "STRING"

%left "or"
%left "and"
%left "<" ">" "<=" ">=" "~=" "=="
%left "|"
%left "~"
%left "&"
%left "<<" ">>"
%right ".."
%left "+" "-"
%left "*" "/" "//" "%"
%right "not"
%right "^"

%%

block: statements | statements return | statements return ";";
statements: | statements statement;
return: "return" | "return" expressions;

/* A bracket after a call continues the call, as it does in Lua. Yacc settles that conflict for the
   earlier rule, so `prefix` must stand before `statement`. */
prefix: variable | call | "(" e ")";
variable: "NAME" | prefix "[" e "]" | prefix "." "NAME";
call: prefix arguments | prefix ":" "NAME" arguments;
arguments: "(" ")" | "(" expressions ")" | table | "STRING";

statement: ";" | variables "=" expressions | call | "::" "NAME" "::" | "break" | "goto" "NAME"
    | "do" block "end"
    | "while" e "do" block "end"
    | "repeat" block "until" e
    | "if" e "then" block otherwise "end"
    | "for" "NAME" "=" e "," e step "do" block "end"
    | "for" names "in" expressions "do" block "end"
    | "function" path body
    | "function" path ":" "NAME" body
    | "local" "function" "NAME" body
    | "local" locals
    | "local" locals "=" expressions;
otherwise: | "elseif" e "then" block otherwise | "else" block;
step: | "," e;
path: "NAME" | path "." "NAME";
names: "NAME" | names "," "NAME";
locals: "NAME" attribute | locals "," "NAME" attribute;
attribute: | "<" "NAME" ">";
variables: variable | variables "," variable;
expressions: e | expressions "," e;

e: "nil" | "false" | "true" | "NUMBER" | "STRING" | "..." | "function" body | prefix | table
    | e "or" e | e "and" e
    | e "<" e | e ">" e | e "<=" e | e ">=" e | e "~=" e | e "==" e
    | e "|" e | e "~" e | e "&" e | e "<<" e | e ">>" e | e ".." e
    | e "+" e | e "-" e | e "*" e | e "/" e | e "//" e | e "%" e | e "^" e
    | "not" e | "#" e %prec "not" | "-" e %prec "not" | "~" e %prec "not";

body: "(" parameters ")" block "end";
parameters: | names | names "," "..." | "...";
table: "{" "}" | "{" fields "}" | "{" fields separator "}";
fields: field | fields separator field;
field: "[" e "]" "=" e | "NAME" "=" e | e;
separator: "," | ";";
